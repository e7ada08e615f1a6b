"""Models by degree for infections that leave no immunity."""
