"""The reliability of a girder as it corrodes."""
