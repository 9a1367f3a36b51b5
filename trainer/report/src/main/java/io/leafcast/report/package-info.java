/** Measures models on labelled rows. */
@NullMarked
package io.leafcast.report;

import org.jspecify.annotations.NullMarked;
