"""What Windows does in its own way: starting and ending a process, its pipes, finding a program, and cmd.exe."""
