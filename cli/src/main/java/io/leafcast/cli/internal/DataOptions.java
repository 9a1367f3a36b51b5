package io.leafcast.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.trainer.internal.data.ReadOptions;
import io.leafcast.trainer.internal.data.Table;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** How data files are read, for every command that reads them. */
final class DataOptions {
  @Option(
      names = "--separator",
      paramLabel = "CHAR",
      converter = Separator.class,
      description = "The character between cells, or \"tab\". Default: inferred.")
  @Nullable Character separator;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      converter = Encoding.class,
      description = "The encoding of files with no byte-order mark. Default: UTF-8.")
  Charset encoding = UTF_8;

  Table open(List<Path> files) {
    return Table.open(files, new ReadOptions(separator, encoding));
  }

  static final class Separator implements ITypeConverter<Character> {
    @Override
    public Character convert(String text) {
      if (text.equals("tab") || text.equals("\\t")) {
        return '\t';
      }
      if (text.length() != 1) {
        throw new TypeConversionException("\"" + text + "\" is not one character, or \"tab\"");
      }
      return text.charAt(0);
    }
  }

  static final class Encoding implements ITypeConverter<Charset> {
    @Override
    public Charset convert(String text) {
      try {
        return Charset.forName(text);
      } catch (IllegalArgumentException unknown) {
        throw new TypeConversionException(
            "\"" + text + "\" is not an encoding like UTF-8, windows-1252 or UTF-16LE");
      }
    }
  }
}
