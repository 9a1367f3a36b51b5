package io.leafcast.trainer.internal.imports;

import io.leafcast.LeafcastException;
import io.leafcast.model.internal.AtomicFile;
import java.io.IOException;
import java.nio.file.Path;

/** A text file that comes with a source model. */
final class SideFile {
  private SideFile() {}

  static String text(Path file) {
    try {
      String text = SourceFile.read(file).text();
      if (text.indexOf('\uFFFD') >= 0) {
        throw new LeafcastException(file + " is not in UTF-8; save it in that encoding");
      }
      return text;
    } catch (IOException failure) {
      throw new LeafcastException(
          "cannot read " + file + ": " + AtomicFile.reason(failure), failure);
    }
  }
}
