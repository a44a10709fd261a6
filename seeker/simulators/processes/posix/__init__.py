"""What Linux and macOS do in their own way: commands, sessions and signals, and pipes that can be polled."""
