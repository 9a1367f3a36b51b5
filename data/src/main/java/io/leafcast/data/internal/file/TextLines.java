package io.leafcast.data.internal.file;

import io.leafcast.LeafcastException;
import java.io.BufferedReader;
import java.io.FilterReader;
import java.io.IOException;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** One pass over the lines of a text file. It refuses a line before that can fill the memory. */
public final class TextLines implements AutoCloseable {
  private final TextFile file;
  private final BufferedReader in;
  private long number;

  /** About how many characters of the current line have been read. */
  private long characters;

  public TextLines(TextFile file, int longest) {
    this.file = file;
    in =
        new BufferedReader(
            new FilterReader(file.reader()) {
              @Override
              public int read(char[] buffer, int offset, int length) throws IOException {
                if (characters > longest) {
                  throw new LeafcastException(
                      String.format(
                          Locale.ROOT,
                          "%s: more than the limit of %,d characters in a line; save it as CSV",
                          where(),
                          longest));
                }
                int count = super.read(buffer, offset, length);
                characters += count;
                return count;
              }
            });
  }

  /** Returns the next line, or null at the end. */
  public @Nullable String next() {
    number++;
    characters = 0;
    try {
      String line = in.readLine();
      number -= line == null ? 1 : 0;
      return line;
    } catch (IOException failure) {
      throw DataFile.unreadable(file.name(), failure);
    }
  }

  public String where() {
    return file.where(number);
  }

  @Override
  public void close() {
    DataFile.close(file.name(), in);
  }
}
