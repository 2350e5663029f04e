"""The last stage of synthesis: operators are chosen by letting them solve."""
