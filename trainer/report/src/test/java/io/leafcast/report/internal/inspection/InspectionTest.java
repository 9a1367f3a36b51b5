package io.leafcast.report.internal.inspection;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.RandomModels;
import java.util.ArrayList;
import java.util.Locale;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** The trees and leaves as text, on models with every kind of transform. */
class InspectionTest {
  @Property(tries = 20, seed = "1")
  void everyLeafIsListedOnceWithItsWeightInTheTreesTheTableAndTheJson(@ForAll long seed) {
    var model = new Model(RandomModels.rich(seed, 6, 4));
    double[] weights = model.definition().linear().leafWeights();
    var inspection = new Inspection(model);
    var trees = new ArrayList<String>();
    var table = new ArrayList<String>();

    inspection.trees(trees::add);
    inspection.leaves(table::add);
    JsonNode json = inspection.leavesJson();

    int splits = weights.length - model.treeCount();
    assertThat(trees).filteredOn(line -> line.startsWith("Tree ")).hasSize(model.treeCount());
    assertThat(trees).filteredOn(line -> line.strip().startsWith("if ")).hasSize(splits);
    assertThat(trees).filteredOn(line -> line.strip().equals("else")).hasSize(splits);
    assertThat(trees).hasSize(model.treeCount() + 2 * splits + weights.length);
    assertThat(json.valueStream().mapToDouble(leaf -> leaf.get("weight").asDouble()).toArray())
        .isEqualTo(weights);
    assertThat(table).hasSize(weights.length + 1);
    for (int position = 0; position < weights.length; position++) {
      assertThat(table.get(position + 1).strip())
          .startsWith(position + " ")
          .contains(String.format(Locale.ROOT, "%+.4f", weights[position]))
          .endsWith(json.get(position).get("rule").asText());
    }
  }
}
