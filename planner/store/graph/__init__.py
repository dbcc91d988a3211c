"""The network as a graph: its schema, and the ways there and back."""

#: Raise it with any change that an earlier release would misread. What an older graph lacks takes
#: its default. Format 2 added rules for changes, products, streets, and details of stops and trips.
FORMAT = 2
