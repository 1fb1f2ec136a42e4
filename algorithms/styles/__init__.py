"""How results look, and their metadata. Both follow from what each output means."""
