"""What is capacity worth? CONE, auction prices and bilateral deals."""
