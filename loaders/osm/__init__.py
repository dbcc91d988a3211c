"""Streets, scenery and named places from an OpenStreetMap extract."""
