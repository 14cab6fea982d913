/** Input that msd cannot use. The message is one line for the user; the command line prints it and exits 2. */
export class InputError extends Error {
  override name = "InputError";
}

/** A file that is missing, damaged, too large, or not in a format msd reads. */
export class FileError extends InputError {
  override name = "FileError";
}

/** A mesh or medial axis that was read, but does not describe a solid that msd can work on. */
export class ShapeError extends InputError {
  override name = "ShapeError";
}

/** An option that is unknown, out of range, or impossible for the shape. */
export class OptionError extends InputError {
  override name = "OptionError";
}
