// Declares one label. Placeholders: label, columns (names and types), primary (the indexed one).
CREATE NODE TABLE `<label>` (<columns>, PRIMARY KEY (`<primary>`))
