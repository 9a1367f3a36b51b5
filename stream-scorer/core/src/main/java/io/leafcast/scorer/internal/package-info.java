/**
 * The names under which the first release serialized a {@code ScorerSettings}. Java's
 * deserialization finds classes by name, so these stay, and each resolves to today's class. Nothing
 * else uses them.
 */
@NullMarked
package io.leafcast.scorer.internal;

import org.jspecify.annotations.NullMarked;
