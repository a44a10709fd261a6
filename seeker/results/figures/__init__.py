"""The numbers of a study's result, from the store by way of `stats`."""
