"""The grammar of moves for one model, in outline and as BNF, for people to read."""

from pynoodle._synthesis.moves.shapes import Shapes

_ON_ARRAYS = {
    "small": "<edit> | <edit> <small>",
    "edit": "<cell> <test> <change> <region>",
    "change": "set <value> | flip <value> | shift | swap <cell> | copy <cell> | <set_move>"
    " | slide <extent> | rotate_values | reflect_values",
    "set_move": "add | drop | flip | transfer <cell> | swap <cell>",
    "region": "one | <extent>... <of_value> | through <type> | throughout",
    "extent": "one | all | window | around | stretch | onward",
    "of_value": "any | equal | above",
    "large": "<relaxation> | <relaxation> <large>",
    "relaxation": "<cell> <test> <relation>... <companion>... | <cell> through <type>",
    "relation": "any | same | near | from | up_to | among | by <table>",
    "companion": "none | <array> alike | <array> pointing | <array> whole",
    "cell": "<array> <index>...",
    "index": "any | earlier | step | next | near <table>",
    "value": "any | least | held | earlier | step | near <table>",
    "test": "none | critical | used | equal | close | compare <table>",
}
_ON_ORDERS = {
    "on_order": "<order> <list_edit>...",
    "list_edit": "move <segment> <where> | exchange <segment> <segment> | reverse <segment>"
    " | free <centres> <segment>",
    "where": "after <element> | before <element> | beside <element> | place",
    "segment": "<element> <reach>",
    "reach": "one | segment | around | next | head | tail | whole",
    "element": "any | critical | in_block | earlier | near | next | previous | near <table>",
    "centres": "one | near | by_position | by_index | critical | by <table>",
}


def outline_text(shapes: Shapes) -> str:
    starts = ["<small>", "<large>"] * bool(shapes.arrays) + ["<on_order>"] * bool(shapes.orders)
    names = {
        "array": [array.name for array in shapes.arrays],
        "order": [each.order.name for each in shapes.orders],
        "table": [table.name for table in shapes.tables],
        "type": shapes.types,
    }
    rules = {"move": " | ".join(starts) or "none"}
    rules |= (_ON_ARRAYS if shapes.arrays else {}) | (_ON_ORDERS if shapes.orders else {})
    rules |= {rule: " | ".join(options) or "none" for rule, options in names.items()}
    return "".join(f"<{rule}> ::= {options}\n" for rule, options in rules.items())
