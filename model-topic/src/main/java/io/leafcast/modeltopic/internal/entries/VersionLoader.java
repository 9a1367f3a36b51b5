package io.leafcast.modeltopic.internal.entries;

import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.file.ModelFile;
import io.leafcast.model.internal.file.WeightsFile;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Fetches and decodes the versions of one topic, for one thread. A learner releases many versions
 * on the same trees, so the last few models with trees of their own are kept for them.
 */
public final class VersionLoader {
  /** Those of the live version, a canary and a shadow. */
  private static final int FORESTS_KEPT = 3;

  /** The one that was used longest ago comes first. */
  private final Map<Entry.Version, ModelDefinition> withTrees = new LinkedHashMap<>();

  /** A version's model: its own file, or its parent's trees with its own weights. */
  public ModelDefinition load(ModelTopicReader topic, ReleaseHistory.Stored stored) {
    ReleaseHistory.Stored parent = stored.parent();
    if (parent != null) {
      return WeightsFile.read(topic.file(stored), load(topic, parent), topic.name(stored));
    }
    ModelDefinition model = withTrees.remove(stored.version());
    if (model == null) {
      model = ModelFile.read(topic.file(stored), topic.name(stored));
    }
    withTrees.put(stored.version(), model);
    if (withTrees.size() > FORESTS_KEPT) {
      withTrees.remove(withTrees.keySet().iterator().next());
    }
    return model;
  }
}
