"""Words that every layer shares: ages, periods, countries, findings and errors."""
