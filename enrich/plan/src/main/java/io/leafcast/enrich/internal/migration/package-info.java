/** Earlier formats of the status topic. */
@NullMarked
package io.leafcast.enrich.internal.migration;

import org.jspecify.annotations.NullMarked;
