"""The approximate search: MinHash proposes pairs, and the true distance judges them."""
