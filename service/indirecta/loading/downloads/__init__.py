"""Series of national estimates, in the layouts in which the World Bank and UN IGME publish them."""
