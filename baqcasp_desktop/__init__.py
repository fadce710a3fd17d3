"""BAQCASP Desktop: the planner's application. Its modules are not a public interface."""

__version__ = "1.0.0"
