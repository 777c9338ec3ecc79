from burden.cli import main

main()
