package io.leafcast.enrich.internal.plan;

import io.leafcast.model.internal.file.HistoryCodec;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryValues;
import io.leafcast.schemas.internal.event.BadEventException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Picks one model's features out of what the enricher computed. Only one thread may use it. */
public final class HistorySelector {
  private final List<String> names;
  private final long[] wanted;
  private final int[] places;
  private byte @Nullable [] known;

  public HistorySelector(HistoryDefinition history) {
    names = history.names();
    wanted = HistoryCodec.ids(history);
    places = new int[wanted.length];
  }

  public List<String> names() {
    return names;
  }

  /** Throws {@link BadEventException} if one of them is not there. */
  public HistoryValues select(Enrichment enrichment) {
    locate(enrichment);
    var values = new HistoryValues(places.length);
    for (int feature = 0; feature < places.length; feature++) {
      values.copy(feature, enrichment.values(), places[feature]);
    }
    return values;
  }

  /** Whether a window of one of them is incomplete. */
  public boolean isCold(Enrichment enrichment) {
    if (enrichment.cold().isEmpty()) {
      return false;
    }
    locate(enrichment);
    return IntStream.of(places).anyMatch(enrichment.cold()::get);
  }

  private void locate(Enrichment enrichment) {
    if (!Arrays.equals(known, enrichment.ids())) {
      known = null;
      List<Long> offered =
          IntStream.range(0, enrichment.values().size()).mapToObj(enrichment::id).toList();
      for (int feature = 0; feature < wanted.length; feature++) {
        places[feature] = offered.indexOf(wanted[feature]);
        if (places[feature] < 0) {
          throw enrichment.lacks(names.get(feature));
        }
      }
      known = enrichment.ids();
    }
  }
}
