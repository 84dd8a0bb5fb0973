"""Reading the models of Moses, and writing banks as its phrase tables."""
