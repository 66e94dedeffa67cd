"""Questions about a code's flip graph: distances, and Gray codes where the paper gives none."""
