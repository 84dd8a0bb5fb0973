"""Word-based translation: IBM-2, a trigram model and dynamic programming (Nießen et al. 1998)."""
