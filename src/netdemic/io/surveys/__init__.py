"""Numbers of partners, as people report them."""
