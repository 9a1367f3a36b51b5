package com.example;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Made-up clicks, in which the young on phones click most. */
final class Clicks {
  private Clicks() {}

  static List<Map<String, Object>> generate(long seed, int count) {
    var random = new Random(seed);
    var rows = new ArrayList<Map<String, Object>>();
    while (rows.size() < count) {
      String device = random.nextBoolean() ? "phone" : "desktop";
      int age = 18 + random.nextInt(50);
      double chance = device.equals("phone") && age < 35 ? 0.7 : 0.1;
      rows.add(Map.of("device", device, "age", age, "clicked", random.nextDouble() < chance));
    }
    return rows;
  }
}
