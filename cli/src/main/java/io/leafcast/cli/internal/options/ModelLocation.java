package io.leafcast.cli.internal.options;

import io.leafcast.WrongCallException;
import io.leafcast.data.internal.file.RemoteFiles;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.internal.files.AtomicFile;
import io.leafcast.model.Model;
import io.leafcast.model.internal.file.ModelFile;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Where a model file is: a path of this machine, or a URI of one of Hadoop's file systems. */
public record ModelLocation(String place, Settings settings) {
  public ModelLocation(String place) {
    this(place, Settings.NONE);
  }

  /** The file's name, without its folder. */
  public String name() {
    return String.valueOf(Path.of(place).getFileName());
  }

  /** The path, if it is one of this machine. */
  public Stream<Path> local() {
    return RemoteFiles.isUri(place) ? Stream.empty() : Stream.of(Path.of(place));
  }

  public Model load() {
    return RemoteFiles.isUri(place)
        ? new Model(ModelFile.read(RemoteFiles.find().read(place, settings), place))
        : new Model(ModelFile.read(Path.of(place)));
  }

  /** Fails before the work begins, where {@link #save} would or it would overwrite an input. */
  public void checkWritable(Stream<Path> inputs) {
    if (RemoteFiles.isUri(place)) {
      if (inputs.anyMatch(Path.of(place)::equals)) {
        throw new WrongCallException(
            "--out would overwrite the data that is to be read; name another file");
      }
      RemoteFiles.find().checkWritable(place, settings);
    } else {
      Outputs.check("--out", Path.of(place), inputs);
    }
  }

  public void save(Model model) {
    write(ModelFile.write(model.definition()));
  }

  public void write(byte[] file) {
    if (RemoteFiles.isUri(place)) {
      RemoteFiles.find().write(place, file, settings);
    } else {
      AtomicFile.write(Path.of(place), file);
    }
  }
}
