"""More entries of the catalog."""

FUNCTION_OF = {}
OTHERS = []
LACKS = {}
