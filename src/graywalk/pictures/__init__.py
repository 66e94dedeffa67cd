"""Pictures of a code. Matplotlib is loaded only when one is drawn."""
