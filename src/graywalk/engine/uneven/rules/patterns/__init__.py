"""Rules for classes that avoid patterns, and for a language of the user's."""
