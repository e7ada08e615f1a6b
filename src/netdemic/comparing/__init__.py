"""The whole job of choosing between measures."""
