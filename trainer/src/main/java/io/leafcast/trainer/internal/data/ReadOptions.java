package io.leafcast.trainer.internal.data;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.WrongCallException;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/**
 * What a file does not say of itself.
 *
 * @param separator null to infer it
 * @param encoding of files with no byte-order mark
 */
public record ReadOptions(@Nullable Character separator, Charset encoding) {
  public static final ReadOptions INFER = new ReadOptions(null, UTF_8);

  public ReadOptions {
    if (separator != null && "\"\r\n".indexOf(separator) >= 0) {
      throw new WrongCallException("--separator cannot be a quote or a line break");
    }
  }
}
