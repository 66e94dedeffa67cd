"""The views that show regions in space: sphere, fan and filled."""
