"""The double-string genetic algorithm of Kato and Sakawa (GADSCRRSU)."""
