"""The rounds of the methods that work from the metamodel, alone or as a team."""
