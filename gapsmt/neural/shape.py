"""The size of the network. Stored networks have it, so another size needs another format."""

WIDTH, LAYERS, HEADS = 256, 2, 4
