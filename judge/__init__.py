"""The judge behind the `polyjudge` command. Nothing here is a public interface."""
