/** What the state of an earlier release still needs. */
@NullMarked
package io.leafcast.enrich.internal.state.migration;

import org.jspecify.annotations.NullMarked;
