/** Connects another library's trees to Leafcast's columns and transforms. */
@NullMarked
package io.leafcast.importer.internal.booster;

import org.jspecify.annotations.NullMarked;
