from gapsmt.cli.main import main

main()
