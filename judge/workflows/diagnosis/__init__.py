"""These modules find out why a submission fails, or where its time goes."""
