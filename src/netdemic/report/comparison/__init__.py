"""The words, plots and page of a comparison."""
