"""The grammar of moves that synthesis tries on real instances. It knows only the model's types."""
