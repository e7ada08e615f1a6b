"""What the verbs return, and how it is drawn and saved."""
