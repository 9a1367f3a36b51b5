/** Reads LightGBM's models. */
@NullMarked
package io.leafcast.importer.internal.lightgbm;

import org.jspecify.annotations.NullMarked;
