/** Settings that flags, a YAML file and the Java API all give in the same words. */
@NullMarked
package io.leafcast.trainer.internal.settings;

import org.jspecify.annotations.NullMarked;
