"""The one reader of what users give. It knows each kind of input by its type, and refuses the rest."""
