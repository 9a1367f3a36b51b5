package io.leafcast.data.internal.file;

import java.io.IOException;
import java.io.InputStream;
import java.util.Locale;
import java.util.zip.ZipException;
import org.tukaani.xz.MemoryLimitException;

/**
 * The output of a decompressor. It ends with an error at a limit of size, and reports each
 * library's signs of damage as a {@link ZipException}.
 */
final class UnpackedStream extends InputStream {
  private static final long ALWAYS_ALLOWED = 1L << 30;

  /** Deflate cannot reach this ratio, so no gzip or zip file is past the limit. */
  private static final long LARGEST_RATIO = 2000;

  private final InputStream unpacking;
  private final long limit;
  private long count;

  UnpackedStream(InputStream unpacking, long limit) {
    this.unpacking = unpacking;
    this.limit = limit;
  }

  /** Returns how many bytes a file of the given size may unpack to. */
  static long limitFor(long packedBytes) {
    return Math.max(ALWAYS_ALLOWED, LARGEST_RATIO * packedBytes);
  }

  static IOException explained(Exception failure) {
    if (failure instanceof MemoryLimitException
        || String.valueOf(failure.getMessage()).contains("Window size too large")) {
      return new IOException(
          "it was compressed with a window past the limit, which is 8 MiB for zstd and 256 MiB for"
              + " xz; unpack it first",
          failure);
    }
    return (IOException) new ZipException().initCause(failure);
  }

  @Override
  public int read() throws IOException {
    var one = new byte[1];
    return readNBytes(one, 0, 1) == 0 ? -1 : one[0] & 0xff;
  }

  @Override
  public int read(byte[] buffer, int offset, int length) throws IOException {
    int read;
    try {
      read = unpacking.read(buffer, offset, length);
    } catch (IOException | RuntimeException failure) {
      throw failure instanceof PastLimit inner ? inner : explained(failure);
    }
    count += Math.max(0, read);
    if (count > limit) {
      throw new PastLimit(limit);
    }
    return read;
  }

  @Override
  public void close() throws IOException {
    unpacking.close();
  }

  private static final class PastLimit extends IOException {
    PastLimit(long limit) {
      super(
          String.format(
              Locale.ROOT,
              "it unpacks to more than its limit of %,d bytes; unpack it first",
              limit));
    }
  }
}
