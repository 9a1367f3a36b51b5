package io.leafcast.importer.internal.files;

import io.leafcast.LeafcastException;
import io.leafcast.internal.files.AtomicFile;
import java.io.IOException;
import java.nio.file.Path;

/** A text file that comes with a source model. */
public final class SideFile {
  private SideFile() {}

  public static String text(Path file) {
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
