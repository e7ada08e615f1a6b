"""The words, the plots and the page of a fit."""
