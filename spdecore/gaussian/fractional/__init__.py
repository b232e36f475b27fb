"""The law of classes under noise that is fractional in time, where no mode ever turns white."""
