"""Memory pairs: pair closures in which the susceptible remember how long they have been well."""
