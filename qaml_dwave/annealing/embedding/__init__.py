"""Minor embeddings: finding, checking, saving and measuring them."""
