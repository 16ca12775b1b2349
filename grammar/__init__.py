"""The one definition of the `.relplan` syntax."""
