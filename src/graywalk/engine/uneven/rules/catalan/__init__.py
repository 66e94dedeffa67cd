"""The rule for 231 and +231, whose classes are binary trees and triangulations."""
