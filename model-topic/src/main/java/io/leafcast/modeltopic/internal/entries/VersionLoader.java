package io.leafcast.modeltopic.internal.entries;

import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.file.ModelFile;
import io.leafcast.model.internal.file.WeightsFile;
import org.jspecify.annotations.Nullable;

/**
 * Fetches and decodes the versions of one topic, for one thread. A learner releases many versions
 * on the same trees, so the last model with trees of its own is kept for them.
 */
public final class VersionLoader {
  private @Nullable Loaded lastWithTrees;

  private record Loaded(Entry.Version version, ModelDefinition model) {}

  /** A version's model: its own file, or its parent's trees with its own weights. */
  public ModelDefinition load(ModelTopicReader topic, ReleaseHistory.Stored stored) {
    ReleaseHistory.Stored parent = stored.parent();
    if (parent == null) {
      ModelDefinition model = ModelFile.read(topic.file(stored), topic.name(stored));
      lastWithTrees = new Loaded(stored.version(), model);
      return model;
    }
    ModelDefinition trees =
        lastWithTrees != null && lastWithTrees.version().equals(parent.version())
            ? lastWithTrees.model()
            : load(topic, parent);
    return WeightsFile.read(topic.file(stored), trees, topic.name(stored));
  }
}
