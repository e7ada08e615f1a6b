"""Draw results. These take arrays and tables, so that results can call them."""
