"""Plain words for a reader who is no modeller. The terminal and the pages share them."""
