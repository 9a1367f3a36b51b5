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
public record ModelLocation(String location, Settings settings) {
  public ModelLocation(String location) {
    this(location, Settings.NONE);
  }

  /** The file's name, without its folder. */
  public String name() {
    return String.valueOf(Path.of(location).getFileName());
  }

  /** Returns the local path, or nothing for a URI. */
  public Stream<Path> local() {
    return RemoteFiles.isUri(location) ? Stream.empty() : Stream.of(Path.of(location));
  }

  public Model load() {
    return RemoteFiles.isUri(location)
        ? new Model(ModelFile.read(RemoteFiles.at(location, settings).read(), location))
        : new Model(ModelFile.read(Path.of(location)));
  }

  /** Fails before the work begins if {@link #save} would fail or would overwrite an input. */
  public void checkWritable(Stream<Path> inputs) {
    if (RemoteFiles.isUri(location)) {
      if (inputs.anyMatch(Path.of(location)::equals)) {
        throw new WrongCallException(
            "--out would overwrite the data that is to be read; name another file");
      }
      RemoteFiles.at(location, settings).checkWritable();
    } else {
      Outputs.check("--out", Path.of(location), inputs);
    }
  }

  public void save(Model model) {
    write(ModelFile.write(model.definition()));
  }

  public void write(byte[] file) {
    if (RemoteFiles.isUri(location)) {
      RemoteFiles.at(location, settings).write(file);
    } else {
      AtomicFile.write(Path.of(location), file);
    }
  }
}
