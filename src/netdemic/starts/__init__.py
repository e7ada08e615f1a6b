"""Who is infected, immune or vaccinated at time 0."""
