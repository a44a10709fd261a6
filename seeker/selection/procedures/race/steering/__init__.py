"""Who runs next, and for how long. No choice here can break the guarantee; it only decides the cost."""
