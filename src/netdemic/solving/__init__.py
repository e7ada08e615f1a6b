"""What all models share: the problem, its integration, growth rates and roots."""
